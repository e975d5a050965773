"""A lab's accreditation program: from a folder of scored files to each quarter's results."""
