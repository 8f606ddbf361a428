"""Files to text: sources, compression, encodings, archives, and the formats that corpora come in."""
