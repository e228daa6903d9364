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
<Tag Name="T0" Type="Integer" Size="2" Definition="Cells"/>
<Tag Name="T1" Type="Bulk" Definition="Sets"/>
<Tag Name="T2" Type="Variable" Size="1" Definition="Cells"/>
<Tag Name="T3" Type="Reference" Definition="Cells"/>
<Tag Name="T4" Type="Real" Size="1" Sparse="Sets" Definition="Sets"/>
<Tag Name="T5" Type="Real" Size="2" Definition="Cells"/>
</Tags>
<Data>
<DataSet TagName="HEAT"><![CDATA[ 21.5 14 ]]></DataSet>
<DataSet TagName="WIND"><![CDATA[ 8 {4,0.5,0} ]]></DataSet>
<DataSet TagName="T0"><![CDATA[ -1*(2*SetSize) ]]></DataSet>
<DataSet TagName="T1"><![CDATA[ 0aFF {0A,FF} "a \"quoted\" name" ]]></DataSet>
<DataSet TagName="T2"><![CDATA[ (1.5;0) (nan;0) ]]></DataSet>
<DataSet TagName="T3" Offset="1"><![CDATA[ {Cell:2, Node:9} {} ]]></DataSet>
<DataSet TagName="T4"><![CDATA[ 'ROOF' 1e-3 0 .5 ]]></DataSet>
<DataSet TagName="T5" SetType="SetData" SetName="ROOF"><![CDATA[ {1,2}* SetSize ]]></DataSet>
</Data>
</Mesh>
</ParallelMesh>
