"""The one reader for tables that people and instruments write.

Content becomes a grid of cell texts (`grid`, from `decoding` and `delimited`, or `workbook`).
`records` finds a list with headings in it, `readings` finds columns of measured values, and an
export that announces its format has a reader in `formats`. Whatever the content leaves open is
raised as a question (`options`).
"""
