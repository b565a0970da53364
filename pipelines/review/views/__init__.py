"""What each view of the page shows. Every figure is worded here, and none in the browser."""
