<ParallelMesh>
<Mesh>
<Nodes Number="9">
<![CDATA[
0 0 0
2 0 0
2 2 0
0 2 0
0 0 2
2 0 2
2 2 2
0 2 2
1 1 3
]]>
</Nodes>
<Cells>
<Connections Number="2" Type="Nodes">
<![CDATA[
8 0 1 2 3 4 5 6 7
5 4 5 6 7 8
]]>
</Connections>
</Cells>
<Sets>
<Set Name="HOUSE" Size="2" Child="1"><![CDATA[ Cell:0 Cell:1 ]]></Set>
<Set Name="ROOM" Size="1" Parent="0" Sibling="2"><![CDATA[ Cell:0 ]]></Set>
<Set Name="ROOF" Size="1" Parent="0"><![CDATA[ Cell:1 ]]></Set>
</Sets>
<Tags>
<Tag Name="HEAT" Size="1" Definition="Cells"/>
<Tag Name="WIND" Size="3" Sparse="Nodes" Definition="Nodes"/>
</Tags>
<Data>
<DataSet TagName="HEAT" SetType="Cells" SetName="HOUSE"><![CDATA[ 21.5 14 ]]></DataSet>
<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} ]]></DataSet>
</Data>
</Mesh>
</ParallelMesh>
