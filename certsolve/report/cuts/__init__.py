"""Cuts as text, JSON, a spreadsheet, a drawing and a page, all in the words of dependencies."""
