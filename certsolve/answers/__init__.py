"""What is asked of an instance. Each answer comes from certified solves, under one clock."""
