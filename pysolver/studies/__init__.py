"""Many solves of one compiled workbook: scenarios, periods, sweeps, derivatives and draws."""
