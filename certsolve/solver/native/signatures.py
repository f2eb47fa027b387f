"""The parameters of each function of src/library.cpp. A test holds this table to that file.

A 64-bit machine passes a number and an address alike. WebAssembly's addresses have 32 bits, and it traps on a
call that has any other types than the function's own.
"""

PARAMETERS = {
    "open_kernels": "iiipppii",
    "close_kernels": "p",
    "release_memory": "p",
    "work_done": "p",
    "peel_order": "pfpp",
    "improve_order": "pfpii",
    "give_packing": "pipipp",
    "cycles_in_packing": "p",
    "arcs_in_packing": "p",
    "take_packing": "pppp",
    "pack_greedily": "pfpi",
    "route_packing": "pfpi",
    "set_incumbent": "pp",
    "solve_relaxation": "pfpppp",
    "choose_branch": "pfipppp",
    "record_leaf": "pfipppi",
    "split_leaf": "pfipipi",
    "bytes_in_records": "p",
    "take_records": "pp",
    "primal_of_leaf": "pipp",
    "write_leaf": "ipiipip",
    "uses_avx2": "",
    "split_margins": "iiipppppppp",
    "fit_strengths": "iiipppip",
    "approach_order": "iiipppippiii",
    "add_up_ballots": "ifipippiipp",
}
"""A letter each: i for a 64-bit integer, p for a pointer, and f for the function that says if time is up."""
