name: All systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  start:
    name: ${{ matrix.command }} on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # The two Macs get different releases of numba.
        system: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
        command: [test, build]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      # The build copies these libraries into the application. The tests read PDFs with poppler.
      - name: Install what Qt needs on Linux
        if: runner.os == 'Linux'
        run: >-
          sudo apt-get update -qq && sudo apt-get install -y -qq
          fonts-dejavu-core poppler-utils libdbus-1-3 libegl1 libfontconfig1 libgl1
          libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
          libxcb-render-util0 libxcb-shape0 libxcb-sync1 libxcb-xfixes0 libxcb-xkb1
          libxkbcommon-x11-0 libxkbcommon0
      - run: python installer/start.py ${{ matrix.command }}
      - if: matrix.command == 'build'
        uses: actions/upload-artifact@v4
        with:
          name: riskapp-${{ matrix.system }}
          path: dist/riskapp-*
          if-no-files-found: error
