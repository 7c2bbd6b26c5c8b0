"""How surely a heading names a role, from 0 to 1.

These are ranks, not probabilities. `heading_scores` gives them to headings, and the other steps
use them as thresholds. Extra words take a little off a score, so a threshold is reached by the
plain headings of its own level, and by the wordy ones of the levels above.
"""

CERTAIN = 1.0  # The role's own name: 'Failure mode', 'Severity'.
NEARLY_CERTAIN = 0.95  # It beats a sure rival, as 'Item description' beats 'Item'.
SURE = 0.9  # A usual synonym: 'Probability' for the occurrence.
CLEAR = 0.85  # The usual letter, or a name with no qualifier: 'S'; 'Effect' for the end effect.
GOOD = 0.8  # Half of the name: 'Failure' for the failure mode, 'Time' for the operating time.
STRONG = 0.75  # The least at which a heading is believed before its values are looked at.
LIKELY = 0.7  # 'Process step' for the function, 'Mitigation' for the third rating.
FAIR = 0.6  # 'Risk' for the RPN, 'Effect' over numbers for the severity.
POSSIBLE = 0.5  # 'Risk' for the failure mode, 'Cause' over numbers for the occurrence.
WEAK = 0.45  # 'R' for the detection. A rating that is taken on less than this gets a warning.
VAGUE = 0.4  # 'Control' over numbers for the detection.
FAINT = 0.3  # 'Class' for the severity, 'Description' for the failure mode.
