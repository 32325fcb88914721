using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Particles;

namespace FusionBridge.Tests.Formats;

public sealed class MrcTests : IDisposable
{
    private static readonly RawMrc Cube = RawMrc.Random(5, 5, 5);

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["no tag and no stamp"] = (Cube with { Patches = [(208, 0), (212, 0)] }).ToBytes(),
        ["a stamp that lies"] = (Cube with { Patches = [(212, 0x1111)] }).ToBytes(),
        ["big-endian bytes with no stamp"] = (Cube with { BigEndian = true, Mode = 0, Patches = [(212, 0)] }).ToBytes(),
        ["an extended header"] = (Cube with { ExtendedBytes = 40_003 }).ToBytes(),
        ["no axis order, angles or intervals"] =
            (Cube with { Patches = [(28, 0), (52, 0), (56, 0), (60, 0), (64, 0), (68, 0), (72, 0)] }).ToBytes(),
        ["an origin and start indices"] = (Cube with { Patches = [(16, -2), (196, 17.5f)] }).ToBytes(),
        ["gzip"] = RawMrc.Gzip((Cube with { ExtendedBytes = 80 }).ToBytes()),
    };

    private static readonly Dictionary<string, (byte[] Bytes, string Message)> Refusals = new()
    {
        ["empty"] = ([], "It has 0 bytes"),
        ["text"] = ([.. Enumerable.Repeat((byte)'a', 2000)], "no valid size and mode"),
        ["cut short"] = (Cube.ToBytes()[..^1], "takes 1524 bytes, but the file ends after 1523"),
        ["cut short inside gzip"] =
            (RawMrc.Gzip(Cube.ToBytes()[..^1]), "takes 1524 bytes, but the file ends after 1523"),
        ["gzip cut short"] = (RawMrc.Gzip(Cube.ToBytes())[..^5], "gzip data are damaged"),
        ["a huge claim"] =
            ((Cube with { Patches = [(0, 100_000), (4, 100_000), (8, 100_000)] }).ToBytes(), "4000000000001024 bytes"),
        ["a huge claim inside gzip"] =
            (RawMrc.Gzip((Cube with { Patches = [(0, 9000), (4, 9000), (8, 9000)] }).ToBytes()), "limit is 1290"),
        ["a negative size"] = ((Cube with { Patches = [(4, -5)] }).ToBytes(), "no valid size"),
        ["a negative extended header"] = ((Cube with { Patches = [(92, -4)] }).ToBytes(), "byte 92"),
        ["complex values"] = ((Cube with { Patches = [(12, 4)] }).ToBytes(), "Its mode is 4"),
        ["no voxel size"] = ((Cube with { VoxelSize = 0 }).ToBytes(), "no voxel size"),
        ["uneven voxels"] = ((Cube with { Patches = [(48, 15f)] }).ToBytes(), "2 x 2 x 3 Å"),
        ["a skewed cell"] = ((Cube with { Patches = [(60, 120f)] }).ToBytes(), "right angles"),
        ["one image"] = (RawMrc.Random(5, 5, 1).ToBytes(), "not a map"),
        ["NaN"] = ((Cube with { Values = [float.NaN, .. Cube.Values[1..]] }).ToBytes(), "1 of its voxels are NaN"),
    };

    private readonly Scratch _scratch = new();
    private readonly NoticeLog _notices = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public static TheoryData<string> RefusalNames => [.. Refusals.Keys];

    public static MatrixTheoryData<int, bool> Encodings => new([0, 1, 2, 6, 12, 101], [false, true]);

    [Theory]
    [InlineData(0, 156)]
    [InlineData(1, -100)]
    public void Bytes_from_imod_are_signed_only_if_its_flag_says_so(int flags, float expected)
    {
        RawMrc file = new(1, 1, 1, [-100]) { Mode = 0, Patches = [(152, 1146047817), (156, flags)] };
        Assert.Equal([expected], MrcFile.Read(file.Save(_scratch["a.mrc"]), _notices).Data);
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public void Every_mode_is_read_in_both_byte_orders_as_a_map_and_as_a_stack(int mode, bool bigEndian)
    {
        float extreme =
            mode switch { 0 => -128, 1 => -32768, 6 => 65535, 12 => -5.9604645e-8f, 101 => 15, _ => -1e30f };
        float[] values = [extreme, .. Cube.Values[1..]];
        RawMrc file = Cube with { Mode = mode, BigEndian = bigEndian, ExtendedBytes = 6, Values = values };
        string path = file.Save(_scratch["a.mrc"]);
        Assert.Equal(values, MrcFile.ReadMap(path, _notices).Volume.Data);

        using var images = new StackImageSource([ImageStack.Examine(path)]);
        float[] pixels = new float[25];
        foreach (int index in new[] { 3, 0 })
        {
            images.Read(new(0, index), pixels);
            Assert.Equal(values.AsSpan(25 * index, 25).ToArray(), pixels);
        }
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public void A_form_gives_the_clean_map(string form)
    {
        File.WriteAllBytes(_scratch["a.mrc"], Forms[form]);
        DensityMap map = MrcFile.ReadMap(_scratch["a.mrc"], _notices);
        Assert.Equal(Cube.Values, map.Volume.Data);
        Assert.Equal(2, map.PixelSizeAngstrom);
        Assert.Empty(_notices.Entries);
    }

    [Theory]
    [MemberData(nameof(RefusalNames))]
    public void A_refusal_names_the_cause(string name)
    {
        File.WriteAllBytes(_scratch["a.mrc"], Refusals[name].Bytes);
        Assert.Contains(
            Refusals[name].Message,
            Assert.ThrowsAny<InputException>(() => MrcFile.ReadMap(_scratch["a.mrc"], _notices)).Message);
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(1, 3, 2)]
    [InlineData(2, 1, 3)]
    [InlineData(2, 3, 1)]
    [InlineData(3, 1, 2)]
    [InlineData(3, 2, 1)]
    public void Every_axis_order_gives_x_fastest(int column, int row, int section)
    {
        int[] size = [0, 2, 3, 4], stride = [0, 1, 2, 6], start = [0, 5, -6, 7];
        float[] stored =
        [
            .. from s in Enumerable.Range(0, size[section])
               from r in Enumerable.Range(0, size[row])
               from c in Enumerable.Range(0, size[column])
               select c * stride[column] + r * stride[row] + s * stride[section],
        ];
        var file = new RawMrc(size[column], size[row], size[section], stored)
        {
            Axes = [column, row, section],
            Patches = [(16, start[column]), (20, start[row]), (24, start[section])],
        };
        MrcGrid grid = MrcFile.Read(file.Save(_scratch["a.map"]), _notices);
        Assert.Equal((2, 3, 4, new Vector3D(10, -12, 14)), (grid.SizeX, grid.SizeY, grid.SizeZ, grid.OriginAngstrom));
        Assert.Equal(Enumerable.Range(0, 24).Select(i => (float)i), grid.Data);
    }

    [Fact]
    public void A_map_that_is_no_cube_keeps_its_centre()
    {
        RawMrc file = RawMrc.Random(3, 6, 4);
        Volume cube = MrcFile.ReadMap(file.Save(_scratch["a.mrc"]), _notices).Volume;
        Assert.Equal(file.Values.AsSpan((2 * 6 + 3) * 3, 3), cube.Row(3, 3)[2..5]);
        Assert.Equal(file.Values.Sum(), cube.Data.Sum());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-2)]
    [InlineData(1)]
    [InlineData(float.NaN)]
    public void The_particles_pixel_size_wins_with_a_warning(float voxelSize)
    {
        using var project = new TinyProject();
        (TinyProject.Stacks[1] with { VoxelSize = voxelSize }).Save(project["Extract/b.mrcs"]);
        TinyProject.AssertClean(project.Load(TinyProject.Clean));
        Assert.Contains("the particles' 2 Å wins", project.Said);

        using var loaded = project.Load(project.Options);
        string mask = (RawMrc.Random(8, 8, 8) with { VoxelSize = voxelSize }).Save(project["mask.mrc"]);
        Assert.Equal(2, MrcFile.ReadMapFor(loaded.Set, mask, _notices).PixelSizeAngstrom);
        Assert.Equal(NoticeLevel.Warning, Assert.Single(_notices.Entries).Level);
    }

    [Fact]
    public void What_is_written_passes_mrcfile_and_reads_back_the_same()
    {
        string python = External.Python("mrcfile");
        var map = new DensityMap(
            new Volume(21, [.. RawMrc.Random(21, 21, 21).Values.Select(value => 1000 + value / 7)]), 1.234);
        AtomicFile.Write(_scratch["map.mrc"], stream => MrcFile.Write(stream, map));
        AtomicFile.Write(_scratch["stack.mrcs"], stream =>
        {
            var stack = new MrcStackWriter(stream, 21, 1.234);
            stack.Append(map.Volume.Plane(0));
            stack.Append(map.Volume.Data.AsSpan(21 * 21));
            stack.Complete();
        });
        const string Script = """
            import mrcfile, numpy
            for name in 'map.mrc', 'stack.mrcs':
                assert mrcfile.validate(name)
                with mrcfile.open(name) as f:
                    data = f.data.astype(float)
                    stated = [f.header.dmean, f.header.rms, f.voxel_size.x]
                    assert numpy.allclose(stated, [data.mean(), data.std(), 1.234], rtol=1e-6)
                    print(f.is_volume(), f.data[3, 2, 1] == numpy.float32(%VALUE%))
            """;
        Outcome outcome =
            Shell.Run(python, _scratch.Path, "-c", Script.Replace("%VALUE%", $"{map.Volume[1, 2, 3]:R}")).Succeeded();
        Assert.Equal(
            ["True True", "False True"],
            outcome.Output.Split('\n').Where(line => line.EndsWith("True", StringComparison.Ordinal)));
        DensityMap read = MrcFile.ReadMap(_scratch["map.mrc"], _notices);
        Assert.Equal(map.Volume.Data, read.Volume.Data);
        Assert.Equal(1.234, read.PixelSizeAngstrom);
    }

    public void Dispose() => _scratch.Dispose();
}
