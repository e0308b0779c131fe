"""What a load learns about the export itself, such as its day, for the table `export_facts`."""
