"""CGEMini, the static model of Hungary by Tamás Révész and Ernő Zalai."""
