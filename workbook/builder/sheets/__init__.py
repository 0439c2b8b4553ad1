"""The standard sheets of a model: Start, Data, Acta, Scenarios and the rest."""
