"""Merges an exported FMECA that comes back, cell by cell.

The export carries its `base`. On import: find the `returned` worksheets; read their `tables`, with
`row_matching`; work out `their_edits`, with `links` to functions and components; and `merge` them
with ours, recording each of the `decisions`.
"""
