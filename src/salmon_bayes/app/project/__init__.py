"""What the user has given and chosen, and the files that say the same to the command line."""
