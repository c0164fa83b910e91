"""The ordinal effect size theta (Ryu and Agresti 2008). Their rows 1 and 2 are groups 0 and 1."""
