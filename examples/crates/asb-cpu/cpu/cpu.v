// The CPU of cpu.asb in hardware, one instruction a clock, and a bench that runs the ROM in +rom=FILE.

module cpu (input clock, output reg halted = 0, output reg writes = 0, output reg [7:0] port);
    reg [7:0] rom [0:65535];
    reg [7:0] ram [0:255];
    reg [7:0] r [0:3];
    reg [15:0] pc = 0;

    wire [3:0] operation = rom[pc][7:4];
    wire [1:0] first = rom[pc][3:2], second = rom[pc][1:0];
    wire [7:0] low = rom[pc + 1], high = rom[pc + 2];

    always @(posedge clock) if (!halted) begin
        pc <= pc + 1;
        writes <= operation == 7;
        case (operation)
            1: r[first] <= r[second];
            2: begin r[first] <= low; pc <= pc + 2; end
            3: r[first] <= ram[r[second]];
            4: ram[r[first]] <= r[second];
            5: r[first] <= r[first] + r[second];
            6: begin r[first] <= r[first] + low; pc <= pc + 2; end
            7: port <= r[first];
            8: pc <= pc + 2 + (r[first] != 0 ? {{8{low[7]}}, low} : 16'd0);
            9: pc <= r[first] != 0 ? {high, low} : pc + 3;
            default: halted <= 1;
        endcase
    end
endmodule

module bench;
    reg clock = 0;
    wire halted, writes;
    wire [7:0] port;
    cpu cpu (clock, halted, writes, port);

    reg [8 * 1024 - 1:0] path;
    integer index;
    initial begin
        for (index = 0; index < 256; index = index + 1) cpu.ram[index] = 0;
        for (index = 0; index < 4; index = index + 1) cpu.r[index] = 0;
        if ($value$plusargs("rom=%s", path)) $readmemh(path, cpu.rom);
        repeat (10000) begin
            #1 clock = 1;
            #1 clock = 0;
            if (writes) $display("%0d", port);
        end
        if (halted) $display("%0d %0d %0d %0d", cpu.r[0], cpu.r[1], cpu.r[2], cpu.r[3]);
    end
endmodule
