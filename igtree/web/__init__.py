"""What the local web servers share."""
