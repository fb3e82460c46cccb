:- module(stst_source,
          [ stst_table_specs/4,
            stst_mode/1,
            stst_unpaired_modes/2,
            stst_body_goal/2,
            stst_body_hazard/2,
            stst_incomplete/2
          ]).

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(lists), [member/2]).

