"""Every file reader and writer."""
