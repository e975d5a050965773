"""Any table: cells from text, HTML, JSON or a workbook, and the columns that make them a scoring."""
