"""The set-up: what an ERP system does not say, as questions in the page or in a workbook."""
