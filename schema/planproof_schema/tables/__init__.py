"""The declaration of every table. A column is declared here and nowhere else."""
