"""Members, groups, invitations and explanations of their rights."""
