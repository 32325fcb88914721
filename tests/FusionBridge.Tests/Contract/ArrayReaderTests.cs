using System.Runtime.InteropServices;
using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using Google.Protobuf;
using Array = FusionBridge.Contract.V1.Array;

namespace FusionBridge.Tests.Contract;

public sealed class ArrayReaderTests
{
    private readonly ArrayReader _reader = new(name => throw new InvalidOperationException(name));

    [Fact]
    public void An_image_is_read_from_its_place_in_the_stack()
    {
        float[] stack = [.. Enumerable.Range(0, 12).Select(i => (float)i)], image = new float[4];

        _reader.Images(Of(ElementType.Float32, MemoryMarshal.AsBytes(stack.AsSpan()), 3, 2, 2)).Source.Read(
            new(0, 2), image);

        Assert.Equal([8, 9, 10, 11], image);
    }

    [Theory]
    [InlineData("needs 32 bytes", 2, 2, 2)]
    [InlineData("must have 3 axes", 4, 4)]
    [InlineData("must have 3 axes", -1, -4, 4)]
    [InlineData("must hold square images", 1, 2, 8)]
    [InlineData("but holds 64", int.MaxValue, int.MaxValue, int.MaxValue)]
    public void A_shape_that_does_not_suit_the_bytes_is_refused(string problem, params int[] shape) => Assert.Contains(
        problem,
        Assert.Throws<InputException>(() => _reader.Images(Of(ElementType.Float32, new byte[64], shape))).Problem);

    [Fact]
    public void Text_must_have_a_line_for_each_value()
    {
        Assert.Equal(["Å", ""], _reader.Text("names", Of(ElementType.Text, "Å\n\n"u8, 2)));
        Assert.Throws<InputException>(() => _reader.Text("names", Of(ElementType.Text, "a\nb\nc\n"u8, 2)));
    }

    private static Array Of(ElementType type, ReadOnlySpan<byte> data, params int[] shape) =>
        new() { Type = type, Data = ByteString.CopyFrom(data), Shape = { shape.Select(length => (long)length) } };
}
