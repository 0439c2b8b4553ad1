"""The Czech agricultural model of Smeets Křístková, Kuzmenko and Čechura."""
