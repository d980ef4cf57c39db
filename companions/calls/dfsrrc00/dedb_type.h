/* Under IFP,dbdname,DBF#FPU0 it is the TYPE command in SYSIN that says which utility is meant. */
#ifndef DFSRRC00_DEDB_TYPE_H
#define DFSRRC00_DEDB_TYPE_H

/* Replaces the process by that utility, and returns only if there is none. */
void dedb_utility_take_over(char **argv);

#endif
