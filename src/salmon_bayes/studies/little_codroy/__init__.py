"""Myers (1984): precocious male parr in the Little Codroy River."""
