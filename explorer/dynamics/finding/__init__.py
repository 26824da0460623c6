"""`verify --find`: a layout that complies, and keeps within its limits in the time histories too."""
