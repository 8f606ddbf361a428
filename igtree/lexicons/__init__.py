"""The main, personal and subject lexicons, and the profile that stores the personal one."""
