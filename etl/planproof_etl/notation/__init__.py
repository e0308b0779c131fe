"""The ways in which people, spreadsheets and ERP systems write numbers, durations and dates."""
