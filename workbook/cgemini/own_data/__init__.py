"""From a user's input-output table to CGEMini: read, aggregate, repair, assume the rest."""
