"""Reading tables with a record in each row: census rows, series of counts and life tables."""
