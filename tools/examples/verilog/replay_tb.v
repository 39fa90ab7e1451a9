// Replays a D-PHY lane file into a small CSI-2 receiver, and checks each pixel against frames.raw.
// Put your own receiver in place of the tasks below.
//
//   iverilog -o replay -Preplay_tb.LANES=2 replay_tb.v
//   vvp replay +lanes=out/lanes-bits.hex +pixels=out/frames.raw      (or +bytes, with lanes-bytes.hex)
module replay_tb;
    parameter LANES = 2;
    parameter MOST_CLOCKS = 1 << 20;

    reg [39:0] stimulus[0:MOST_CLOCKS-1];
    reg [8*256-1:0] path;
    integer reference, clock, lane, in_bytes;
    integer frames = 0, pixels = 0, errors = 0;

    // Each lane's shift register, and the bytes of the burst so far in packet order.
    reg [7:0] shifter[0:LANES-1];
    integer bits_seen[0:LANES-1];  // -1 until the sync byte
    reg [7:0] packet[0:65599];
    reg [3:0] active, was_active = 0;

    task take_bit(input integer l, input value);
        begin
            shifter[l] = {value, shifter[l][7:1]};
            if (bits_seen[l] >= 0) begin
                bits_seen[l] = bits_seen[l] + 1;
                if (bits_seen[l] % 8 == 0) packet[(bits_seen[l]/8-1)*LANES+l] = shifter[l];
            end else if (shifter[l] == 8'hB8) bits_seen[l] = 0;
        end
    endtask

    task take_byte(input integer l, input [7:0] value);
        begin
            if (bits_seen[l] < 0) bits_seen[l] = 0;
            packet[bits_seen[l]/8*LANES+l] = value;
            bits_seen[l] = bits_seen[l] + 8;
        end
    endtask

    task check_pixel(input [15:0] code, input integer depth);
        reg [15:0] expected;
        begin
            expected = $fgetc(reference);
            if (depth > 8) expected[15:8] = $fgetc(reference);
            if (code !== expected) errors = errors + 1;
            pixels = pixels + 1;
        end
    endtask

    task check_line(input integer size, input integer depth);
        integer group, at, i;
        reg [15:0] crc;
        begin
            crc = 16'hFFFF;
            for (i = 0; i < 8 * (size + 2); i = i + 1)
                crc = (crc >> 1) ^ (crc[0] ^ packet[4+i/8][i%8] ? 16'h8408 : 16'h0000);
            if (crc !== 0) errors = errors + 1;

            // A group is its pixels' top bytes, then one byte with all their low bits.
            group = depth == 8 ? 1 : 8 / (depth - 8);
            for (at = 4; at < 4 + size; at = at + group * depth / 8)
                for (i = 0; i < group; i = i + 1)
                    check_pixel(depth == 8 ? packet[at] : (packet[at+i] << (depth - 8)) |
                                ((packet[at+group] >> (i * (depth - 8))) & ((1 << (depth - 8)) - 1)), depth);
        end
    endtask

    task end_burst;
        begin
            if (bits_seen[0] > 0) begin
                if (packet[0][5:0] == 6'h01) frames = frames + 1;
                if (packet[0][5:0] >= 6'h2A && packet[0][5:0] <= 6'h2C)
                    check_line({packet[2], packet[1]}, 8 + 2 * (packet[0][5:0] - 6'h2A));
            end
            for (lane = 0; lane < LANES; lane = lane + 1) begin
                bits_seen[lane] = -1;
                shifter[lane] = 0;
            end
        end
    endtask

    initial begin
        in_bytes = $test$plusargs("bytes");
        if (!$value$plusargs("lanes=%s", path)) $fatal(1, "give +lanes=FILE");
        $readmemh(path, stimulus);
        if (!$value$plusargs("pixels=%s", path)) $fatal(1, "give +pixels=FILE");
        reference = $fopen(path, "rb");
        bits_seen[0] = -1;
        end_burst;

        for (clock = 0; clock < MOST_CLOCKS && stimulus[clock][0] !== 1'bx; clock = clock + 1) begin
            active = in_bytes ? stimulus[clock][39:36] : stimulus[clock][7:4];
            for (lane = 0; active != 0 && lane < LANES; lane = lane + 1) begin
                if (in_bytes && stimulus[clock][32+lane]) take_byte(lane, stimulus[clock][8*lane+:8]);
                if (!in_bytes && active[lane]) take_bit(lane, stimulus[clock][lane]);
            end
            if (was_active != 0 && active == 0) end_burst;
            was_active = active;
        end

        $display("%0d frames, %0d pixels, %0d errors", frames, pixels, errors);
        if (errors != 0 || pixels == 0) $fatal(1, "FAILED");
        $finish;
    end
endmodule
