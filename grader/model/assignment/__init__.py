"""An assignment once it is loaded and checked: plain data, ready to mark with or to send to a worker."""
