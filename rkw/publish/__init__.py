"""From chapters to a website and a PDF. `page` and `style` serve the chapters themselves."""
