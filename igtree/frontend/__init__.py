"""What the commands and the servers of both packages share."""
