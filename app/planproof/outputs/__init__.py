"""What users get to read: the verdict, the result files, the workbook, the report and the plots."""
