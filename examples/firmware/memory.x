/* The MPS2 AN385 board, with the end of its flash set aside for a second CPU's ROM. */
MEMORY
{
  FLASH       : ORIGIN = 0x00000000, LENGTH = 512K
  COPROCESSOR : ORIGIN = 0x00080010, LENGTH = 4K
  RAM         : ORIGIN = 0x20000000, LENGTH = 256K
}

SECTIONS
{
  .coprocessor : { KEEP(*(.coprocessor)) } > COPROCESSOR
}
