"""Spreadsheets: a folder of CSV files, or one .xlsx workbook."""
