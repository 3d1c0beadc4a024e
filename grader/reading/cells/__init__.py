"""Turns the bytes of a spreadsheet, in any format, into sheets of text cells."""
