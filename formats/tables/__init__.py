"""From text and workbooks, as people save them, to columns of names and numbers."""
