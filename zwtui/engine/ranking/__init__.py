"""Ranking sequences: three methods, a file each, behind `ranker.Ranker`."""
