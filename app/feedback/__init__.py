"""Ratings of answers, and the evaluation cases made from them."""
