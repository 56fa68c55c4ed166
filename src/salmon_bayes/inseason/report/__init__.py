"""The morning's sheet, and the evidence behind it."""
