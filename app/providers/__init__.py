"""Chat providers: who has which, who may use them, and what they were used for."""
