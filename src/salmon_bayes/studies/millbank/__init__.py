"""Marshall, Peppar and Schofield (1982): forecasting large salmon at the Millbank trap."""
