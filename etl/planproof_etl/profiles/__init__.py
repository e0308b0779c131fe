"""What a profile can say, how it is read from TOML, and the profiles that are shipped."""
