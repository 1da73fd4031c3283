# The x-cli-lin makefile leaves out the manifest's "strip", which every board's makefile applies.
%/mc.xs.c: CREATION += $(STRIPS)
