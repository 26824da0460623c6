"""What blocks a study, and the changes that help."""
