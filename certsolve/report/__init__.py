"""What people and programs see. Nothing here decides anything."""
