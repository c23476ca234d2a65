"""The pages, the workbook and the calendars of an exam session."""
