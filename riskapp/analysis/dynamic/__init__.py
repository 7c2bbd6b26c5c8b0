"""From a prepared model with dynamic gates to its probability, cut sets and importance.

The gates are those of Dugan, Bavuso and Boyd (1992). Tools differ on what they mean (Junges, Guck,
Katoen and Stoelinga, 2016), and the meaning here is Storm's.
"""
