"""The contracts that the other packages share: tables, checks, the database and the wire format."""
