"""What each command does, from the plant that it fetches to the outputs that it asks for."""
