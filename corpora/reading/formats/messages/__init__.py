"""Mail and chats, whose messages have authors."""
