# Keeps a monitor that `seqmon emit` writes current, in GNU Make.
#
#     include seqmon.mk
#     $(call seqmon_monitor,NAME,SPEC,FOLDER[,FLAGS])
#
# This defines rules for FOLDER/NAME.h and FOLDER/NAME.c. They run again after an edit of SPEC, of
# anything that it includes or of a makefile. A file whose text stays the same keeps its time, so
# nothing is compiled for it. SEQMON is the command.

SEQMON ?= seqmon

seqmon_monitor = $(eval $(call seqmon_rules,$(strip $3)/$(strip $1)))

# The variables 1 to 4 are still those of `seqmon_monitor` when this is evaluated. They are read only
# then, so that a `#` in SPEC begins no comment. The stamp stands for the last run, and is out of
# date whenever one of that run's files is gone.
define seqmon_rules
seqmon_goal := $$(.DEFAULT_GOAL)
$1.stamp: seqmon_arguments := '$$(strip $$2)' --name $$(strip $$1) --output $$(strip $$3) $$4
$1.stamp: $$(filter-out %.d,$$(MAKEFILE_LIST)) $$(wildcard $$(shell command -v $$(SEQMON))) \
		$$(if $$(word 3,$$(wildcard $1.h $1.c $1.seqmon.d)),,seqmon_always)
	$$(SEQMON) emit $$(seqmon_arguments) --lang c --depfile $1.seqmon.d --stamp $$@
$1.h $1.c: $1.stamp
	@:
-include $1.seqmon.d
.PHONY: seqmon_always
.DEFAULT_GOAL := $$(seqmon_goal)
endef
