"""What the reviewer knows about an open class. Nothing here draws."""
