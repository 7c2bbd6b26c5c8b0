#!/bin/sh
# Adds this folder's Riskapp to the user's menu and path, and makes it open *.risk files.
# Run it again after moving the folder. With --remove it undoes all that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/riskapp.desktop
mime=$data/mime/packages/riskapp.xml
icon=$data/icons/hicolor/scalable/apps/riskapp.svg
link=$HOME/.local/bin/riskapp

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$mime" "$icon" "$link"
else
    for file in "$entry" "$mime" "$icon" "$link"; do mkdir -p "$(dirname "$file")"; done
    { grep -v '^Exec=' "$here/riskapp.desktop"; printf 'Exec="%s/riskapp-window" open %%f\n' "$here"; } >"$entry"
    cp "$here/riskapp-mime.xml" "$mime"
    cp "$here/riskapp.svg" "$icon"
    ln -sf "$here/riskapp" "$link"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Done."
