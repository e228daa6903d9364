<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
1 1 0
]]></Nodes>
<Cells><Connections Dimensions="2"><![CDATA[
4 0 1 2 3
]]></Connections></Cells>
</Mesh></ParallelMesh>
