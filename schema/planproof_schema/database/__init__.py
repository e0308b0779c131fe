"""The simulation database, on SQLite or on MySQL and MariaDB. Only the server imports this."""
