/* Mappings and functions that act on each block of a product space with one of their parts. */
#pragma once
#include "mappings/mapping.h"

/* Its domain is the product of the parts' domains, if they all have one. */
Mapping *blockwise_mapping(const MappingClass *type, const Table *parts);

/* `mu` is what the caller of map_blocks passed, and may be NULL. */
typedef Node *BlockUse(const Mapping *part, Node *block, Node *mu);

/* The results, end to end. */
Node *map_blocks(const Mapping *self, Node *x, BlockUse *use, Node *mu);
/* The results, which are numbers, combined by OP_ADD or OP_MAX. */
Node *fold_blocks(const Mapping *self, Node *x, Node *(*use)(const Mapping *, Node *), Operation operation);
