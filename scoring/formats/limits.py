"""The bounds on what is read. Each lies well above real use."""

LONGEST_SECONDS = 14 * 86_400
LARGEST_BYTES = 200_000_000  # of a scored file, and of a workbook once unpacked
MOST_EVENTS = 1_000_000
MOST_ROWS = MOST_EVENTS + 50_000  # with room for 14 days of epochs
MOST_ELEMENTS = 5_000_000  # of XML or HTML
DEEPEST_NESTING = 50
MOST_CELLS = 20_000_000  # of a table, and values of a JSON document
WORKBOOK_SECONDS = 60
WORKBOOK_MEMORY_BYTES = 2_000_000_000
