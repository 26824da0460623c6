"""The law: pure functions of arrays, one per clause, with no I/O. Units: kN, m, t, s, MPa."""
