"""The compiled part. Its functions call the state `s`, an exam `e`, and a sitting `at`."""
